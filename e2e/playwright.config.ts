import { defineConfig } from 'playwright/test';
import { launchOptions } from '../.ci/chromium.js';

export default defineConfig({
  outputDir: '../test-results',
  reporter: 'list',
  workers: 1,
  forbidOnly: true,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  use: {
    actionTimeout: 20_000,
    launchOptions: await launchOptions(),
    viewport: { width: 1440, height: 900 },
  },
});
