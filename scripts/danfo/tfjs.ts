// Stands in for TensorFlow, which is loaded only for `frame.tensor`, the scalers, the encoders and `tensorflow` itself.
type TensorFlow = typeof import('./tensorflow');

export const load = (): TensorFlow => require('./tensorflow');

/** Every new frame asks whether its data is a tensor. */
export const Tensor = {
  [Symbol.hasInstance]: (value?: { arraySync?: unknown }): boolean => typeof value?.arraySync === 'function',
};

export const tensor1d: TensorFlow['tensor1d'] = (...values) => load().tensor1d(...values);
export const tensor2d: TensorFlow['tensor2d'] = (...values) => load().tensor2d(...values);
export const moments: TensorFlow['moments'] = (...values) => load().moments(...values);
