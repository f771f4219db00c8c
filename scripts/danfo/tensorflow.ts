// TensorFlow's tensors with their methods, on its plain JavaScript backend.
import '@tensorflow/tfjs-backend-cpu';
import { backend } from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-core/dist/public/chained_ops/register_all_chained_ops';

// Otherwise the first calculation prints advice to install the native backend.
Object.assign(backend(), { firstUse: false });

export * from '@tensorflow/tfjs-core';
