export { toCSV } from './csv.js';
export { type DisOptions, dis } from './dis.js';
export { type GenopsOptions, genops, type Instruction } from './genops.js';
export { type JSONOptions, type TextOptions, toJSON } from './json.js';
export { type OptimizeOptions, optimize } from './optimize.js';
export type { ScanDamage, ScanFinding, ScanReport } from './scan/report.js';
export { type ScanOptions, scan } from './scan/scanner.js';
