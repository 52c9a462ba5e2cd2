export { toCSV } from '../export/csv.js';
export { type JSONOptions, type TextOptions, toJSON } from '../export/json.js';
export { type DisOptions, dis } from '../pickletools/dis.js';
export { type GenopsOptions, genops, type Instruction } from '../pickletools/genops.js';
export { type OptimizeOptions, optimize } from '../pickletools/optimize.js';
export type { ScanDamage, ScanFinding, ScanReport } from '../scan/report.js';
export { type ScanOptions, scan } from '../scan/scanner.js';
