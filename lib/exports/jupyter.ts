export { type Check, type CloseOptions, type HintOptions, check } from '../jupyter/assignments/check';
