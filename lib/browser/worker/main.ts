// The program of a page's worker. It serves one request at a time, and the page ends it to stop a computation.
import { basename } from 'pathe';
import { messageOf } from '../../support/errors';
import { useHost } from '../../support/host';
import { redirectNotices } from '../../support/notices';
import { textWidth } from '../fonts';
import { PROJECT_FOLDER, type Request, type Services } from '../protocol';
import { onStrayError, rewind, runCell } from './cells';
import { offer } from './exports';
import { addFiles, fileSize, listFolder, readBytes, readText } from './files';
import { textOf } from './model-source';
import { captureConsole, reply, restartOutput, sendOutput } from './output';
import { compare, describe, respond, summarize } from './playground';

const SERVICES: Services = { runCell, rewind, describe, respond, summarize, compare, textOf };

useHost({
  ...{ fileSize, readBytes, readText, listFolder, textWidth },
  projectRoot: () => PROJECT_FOLDER,
  outputRoot: () => PROJECT_FOLDER,
  saveResult: (file, content) => offer({ name: basename(file), content }),
  // The page draws a figure from the data in its output.
  drawFigure: () => ({ data: {}, metadata: {} }),
  show: (data, metadata) => sendOutput('display_data', { data, metadata }),
});
redirectNotices({ progress: (text) => reply({ kind: 'progress', text }) });
captureConsole();
// A cell's own line may lie far below a solver's.
Error.stackTraceLimit = 100;

addEventListener('error', (event) => {
  event.preventDefault();
  onStrayError(event.error);
});
addEventListener('unhandledrejection', (event) => {
  event.preventDefault();
  onStrayError(event.reason);
});
addEventListener('message', async ({ data: { service, parameters, files } }: MessageEvent<Request>) => {
  addFiles(files);
  restartOutput();
  try {
    reply({ kind: 'result', value: await Reflect.apply(SERVICES[service], undefined, parameters) });
  } catch (error) {
    reply({ kind: 'refusal', message: messageOf(error) });
  }
});
