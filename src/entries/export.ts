export type { ExportFormat } from '../export/encoders.js';
export { type ExportOptions, exportAs } from '../export/export-as.js';
