export { ComputationError, InputError } from '../support/errors';
