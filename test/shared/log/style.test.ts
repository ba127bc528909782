import { expect, test } from 'vitest';
import { applyCode } from '../../../shared/log/style.ts';

test.each([
  ['', '31;1', '1;31'],
  ['1;31', '', ''],
  ['1;2;31', '22', '31'],
  ['31;44', '39', '44'],
  ['31', '0;32', '32'],
  ['', '38;5;0;1', '1;38;5;0'],
  ['', '48;2;1;2;3;4', '4;48;2;1;2;3'],
  ['', '38:2::1:2:3', '38;2;1;2;3'],
  ['4', '4:0', ''],
  ['1', '58;5;31', '1'],
  ['1', '38;5', '1'],
])('style "%s" and code "%s" make "%s"', (style, code, result) => {
  expect(applyCode(style, code)).toBe(result);
});
