export { builtinTargets, findTarget } from './builtin.js';
export type {
  FoldRule,
  LlvmSection,
  Pattern,
  RematerializationRule,
  TableBank,
  TableClass,
  TableEncoding,
  TableShortForm,
  TargetTable,
  ThreeAddressRule,
  Transfer,
} from './table.js';
