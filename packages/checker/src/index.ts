export { checkAllocation } from './check-allocation.js';
export { AllocationError } from './errors.js';
export { locateValues, type LocationVisitor } from './locate-values.js';
