// A thread of a `FigurePool`.
import { worker } from 'workerpool';
import { InputError } from '../../support/errors';
import { useHost } from '../../support/host';
import { redirectNotices } from '../../support/notices';
import { formulaWidth, textWidth } from './fonts';
import type { RenderJob, Reply } from './pool';
import { renderFigure } from './render';

function render({ drawing, options, formats }: RenderJob): Reply {
  const warnings: string[] = [];
  const restore = redirectNotices({ warn: (message) => warnings.push(message) });
  try {
    const rendering = renderFigure(drawing, options);
    const contents = Object.fromEntries(formats.map((format) => [format, rendering[format]()]));
    return { warnings, width: rendering.width, height: rendering.height, contents };
  } catch (error) {
    return { warnings, error, blamesInput: error instanceof InputError };
  } finally {
    restore();
  }
}

useHost({ textWidth, formulaWidth });
worker({ render });
