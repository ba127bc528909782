import { defineConfig } from 'playwright/test';
import { launchOptions } from '../.ci/chromium.js';

const launch = await launchOptions();

export default defineConfig({
  outputDir: '../test-results',
  reporter: 'list',
  workers: 2,
  forbidOnly: true,
  timeout: 240_000,
  expect: { timeout: 60_000 },
  use: {
    actionTimeout: 60_000,
    launchOptions: launch,
    viewport: { width: 1440, height: 900 },
  },
  projects: [
    {},
    {
      name: 'screen at 125%',
      grep: /holds still/,
      use: {
        // An emulated screen is laid out in whole CSS pixels, unlike a real one.
        viewport: null,
        launchOptions: {
          ...launch,
          args: [...launch.args, '--force-device-scale-factor=1.25', '--window-size=1440,900'],
        },
      },
    },
  ],
});
