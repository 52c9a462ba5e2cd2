export { type ExportFormat, type ExportOptions, exportAs } from '../export/export-as.js';
