// Reports as SARIF 2.1.0, the format in which code hosts take the results of checks.
import type { FileReport } from './file-report.js';
import { failingIn } from './summary.js';

const RULES = {
  dangerous: { level: 'error', text: 'Loading the file imports a well-known way to run code.' },
  misused: { level: 'error', text: 'Loading the file uses a known name in a way that can run other code.' },
  unknown: { level: 'warning', text: 'Loading the file imports an unknown name, which can run anything.' },
  damaged: { level: 'error', text: 'The file cannot be read to its end, so it cannot be judged.' },
};

/** `uriOf` turns a report's `file` into a URI, relative where it can be. */
export function toSarif(reports: readonly FileReport[], version: string, uriOf: (file: string) => string): object {
  const results: object[] = [];
  const notifications: object[] = [];
  for (const report of reports) {
    // An offset counts within a member, after decompression, so it marks no place in the file. Hosts want a line.
    const locations = [
      { physicalLocation: { artifactLocation: { uri: uriOf(report.file) }, region: { startLine: 1 } } },
    ];
    const addResult = (ruleId: keyof typeof RULES, text: string, properties: object): void => {
      results.push({ ruleId, level: RULES[ruleId].level, message: messageOf(text), locations, properties });
    };
    for (const { status, name, reason, member, offset, arguments: previews } of failingIn(report)) {
      const place = `at byte ${offset}${member && ` of ${member}`}`;
      const text = `${name}${previews[0] ?? ''}, ${place}, ${reason ?? 'is unknown, and can run anything'}.`;
      addResult(status as keyof typeof RULES, text, { name, member, offset });
    }
    for (const { member, offset, message } of report.damage) {
      addResult('damaged', `Cannot read ${member || 'the file'}: ${message}.`, { member, offset });
    }
    for (const { member, reason } of report.skipped ?? []) {
      notifications.push({
        level: 'note',
        message: messageOf(`Skipped ${member || 'the file'}: ${reason}.`),
        locations,
      });
    }
  }
  const rules = Object.entries(RULES).map(([id, { level, text }]) => ({
    id,
    shortDescription: { text },
    defaultConfiguration: { level },
    properties: { tags: ['security'] },
  }));
  const invocations = [{ executionSuccessful: true, toolExecutionNotifications: notifications }];
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'picklekit', version, rules } }, invocations, results }],
  };
}

/** In SARIF's plain text, brackets make a link and braces a placeholder. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}
