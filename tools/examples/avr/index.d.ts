import type { TargetTable } from '@spillway/target-descriptions';

export declare const table: TargetTable;
export default table;
