export { checkAllocation } from './check-allocation.js';
export { AllocationError } from './errors.js';
