import { expect } from 'playwright/test';
import { RULE_CASES, ruleCaseFiles } from '../test/support/rule-cases.ts';
import { messagesIn } from '../test/support/sandbox.ts';
import { ansiColor, messages, test } from './fixtures.ts';

test('a large object is cut down alike on the terminal and in the browser, and the raw feed keeps it', async ({
  page,
  sandbox,
}) => {
  const service = `service: ${JSON.stringify({
    kind: 'Service',
    metadata: { name: 'kubernetes', labels: { component: 'apiserver' } },
    spec: { clusterIP: '10.96.0.1', ports: [{ name: 'https', port: 443 }] },
  })}`;
  sandbox.write({ 'app.log': `${service}\nXXX look here\n` }).config(`process "my_app" {
    command = "cat app.log"
    logger {
      replace_regex = [
        { from = "^service: (.*)$", to = "ip: \${fg('blue')}\${jqf('.spec.clusterIP', '\\\\1')}\${reset()}" },
        { from = "^XXX (.*)$", to = "\${fg('red')}XXX \\\\1\${reset()}" },
      ]
    }
  }`);
  const shown = ['ip: "10.96.0.1"', 'XXX look here'];
  const server = await sandbox.start();
  await page.goto(server.link);

  await expect(messages(page)).toHaveText(shown);
  await expect(page.getByText('"10.96.0.1"')).toHaveCSS('color', await ansiColor(page, 34));
  await expect(page.getByText('XXX look here')).toHaveCSS('color', await ansiColor(page, 31));
  await server.printed('XXX');
  expect(messagesIn(server.stdout)).toEqual(shown);
  expect(messagesIn((await sandbox.run(['logs', '--raw'])).stdout)).toEqual([
    service,
    'XXX look here',
  ]);

  await page.getByRole('switch', { name: 'Raw feed' }).click();
  await expect(messages(page)).toHaveText([service, 'XXX look here']);
});

test("the rule cases, in the browser's worker", async ({ page, sandbox }) => {
  await page.setViewportSize({ width: 1440, height: 2400 });
  await page.goto((await sandbox.write(ruleCaseFiles()).start()).link);

  for (const [index, { name, output, colors = [] }] of RULE_CASES.entries()) {
    const rows = messages(page, `case-${index}`);
    await expect.poll(() => rows.allTextContents(), name).toEqual(output);
    const painted = await rows
      .first()
      .evaluate((row) =>
        [...row.querySelectorAll('[style*="color"]')].map((span) => [
          span.textContent,
          getComputedStyle(span).color,
        ]),
      );
    const expected = await Promise.all(
      colors.map(async ([text, code]) => [text, await ansiColor(page, code)]),
    );
    expect(painted, name).toEqual(expected);
  }
  await expect(page.getByRole('alert')).toHaveText([/case-22.*is not JSON/]);
});
