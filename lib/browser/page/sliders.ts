import type { Description } from '../protocol';
import { element } from './dom';

/** From here up to 1, a parameter is taken for a discount factor or a persistence, which must stay below 1. */
const NEAR_ONE = 0.98;

/** The span of a slider around a value, in round steps. A model states no ranges, so this goes by the value alone. */
function spanOf(value: number): { min: number; max: number; step: number } {
  const size = Math.abs(value);
  let low = 0;
  let high = 3 * size;
  if (size === 0) [low, high] = [-1, 1];
  else if (size >= NEAR_ONE && size < 1) [low, high] = [1 - 8 * (1 - size), 1 - (1 - size) / 10];
  else if (size < 1) high = Math.min(high, 0.995);
  const step = 10 ** Math.floor(Math.log10((high - low) / 100));
  const round = (end: number): number => Number((Math.round(end / step) * step).toPrecision(12));
  // Zero is no value for most parameters that are not zero already.
  const [min, max] = [round(low === 0 ? step : low), round(high)];
  return value < 0 ? { min: -max, max: -min, step } : { min, max, step };
}

const shortened = (value: number): string => String(Number(value.toPrecision(6)));

/** A parameter's slider, and a field that takes any number and stretches the slider to reach it. */
export class Slider {
  readonly element: HTMLElement;
  private readonly range: HTMLInputElement;
  private readonly field: HTMLInputElement;
  private value = NaN;

  constructor({ name, value, meaning }: Description['parameters'][number], onMove: (value: number) => void) {
    const { min, max, step } = spanOf(value);
    this.range = element('input', { type: 'range', 'aria-label': name, min: `${min}`, max: `${max}`, step: `${step}` });
    this.field = element('input', { type: 'number', 'aria-label': `Value of ${name}`, step: 'any' });
    const label = element('span', { title: meaning }, element('b', {}, name), ` ${meaning}`);
    this.element = element('div', { class: 'slider' }, label, this.field, this.range);
    this.show(value);
    this.range.addEventListener('input', () => {
      this.field.value = this.range.value;
      this.value = this.range.valueAsNumber;
      onMove(this.range.valueAsNumber);
    });
    // A browser in English drops a decimal comma, and would take 0,6 for 6.
    this.field.addEventListener('beforeinput', (event) => {
      if (!event.data?.includes(',')) return;
      event.preventDefault();
      document.execCommand('insertText', false, event.data.replaceAll(',', '.'));
    });
    this.field.addEventListener('change', () => {
      const typed = this.field.valueAsNumber;
      if (!Number.isFinite(typed)) return void (this.field.value = shortened(this.value));
      this.show(typed);
      onMove(typed);
    });
    // A field that is left empty, or with no number in it, gets its value back.
    this.field.addEventListener('blur', () => Number.isFinite(this.field.valueAsNumber) || this.show(this.value));
  }

  show(value: number): void {
    const { range } = this;
    this.value = value;
    const step = Number(range.step);
    if (value < Number(range.min)) range.min = String(Number((Math.floor(value / step) * step).toPrecision(12)));
    if (value > Number(range.max)) range.max = String(value);
    range.value = String(value);
    if (document.activeElement !== this.field) this.field.value = shortened(value);
  }
}
