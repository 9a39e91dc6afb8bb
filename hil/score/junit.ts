import type { Verdict } from './summary.js';

/** XML 1.0 has no way to write control characters, so they become spaces. */
function attribute(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** One test case for each expectation, in the layout that build servers read. */
export function junitXml(scenario: string, verdicts: readonly Verdict[]): string {
  const suite = attribute(scenario);
  const counts = `tests="${verdicts.length}" failures="${verdicts.filter(({ passed }) => !passed).length}" errors="0"`;
  const cases = verdicts.map(({ name, passed, detail }) => {
    const body = passed ? `<system-out>${attribute(detail)}</system-out>` : `<failure message="${attribute(detail)}"/>`;
    return `    <testcase classname="${suite}" name="${attribute(name)}">${body}</testcase>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${counts}>
  <testsuite name="${suite}" ${counts}>
${cases.join('')}  </testsuite>
</testsuites>
`;
}
