export { type CSVOptions, toCSV } from '../export/csv.js';
export { type JSONOptions, toJSON } from '../export/json.js';
export type { TextOptions } from '../export/text.js';
export { type DisOptions, dis } from '../pickletools/dis.js';
export { type GenopsOptions, genops, type Instruction } from '../pickletools/genops.js';
export { type OptimizeOptions, optimize } from '../pickletools/optimize.js';
export type { ScanDamage, ScanFinding, ScanReport, ScanSkip } from '../scan/report.js';
export { type ScanOptions, scan } from '../scan/scanner.js';
