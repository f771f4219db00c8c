export { burnside } from '../economies/burnside';
export { lucasTree, lucasTreeOfOrder } from '../economies/lucas-tree';
