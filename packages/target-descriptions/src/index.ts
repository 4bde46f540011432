export { builtinTargets, findTarget } from './builtin.js';
export type {
  FoldRule,
  LlvmSection,
  Pattern,
  RematerializationRule,
  TableBank,
  TableClass,
  TargetTable,
  ThreeAddressRule,
  Transfer,
} from './table.js';
