import { colorsOf, partsOf, type Style } from '../../../shared/log/style.ts';

export interface FragmentLook {
  class: string;
  color?: string;
  background?: string;
}

const CUBE_STEPS = [0, 95, 135, 175, 215, 255];

function paletteColor(index: number): string {
  if (index < 16) return `var(--ansi-${index})`;
  if (index >= 232) return `rgb(${`${8 + (index - 232) * 10} `.repeat(3)})`;
  const cube = index - 16;
  return `rgb(${[36, 6, 1].map((unit) => CUBE_STEPS[Math.floor(cube / unit) % 6]).join(' ')})`;
}

function cssColor(parameters: string | undefined): string | undefined {
  if (!parameters) return undefined;
  const [code = 0, mode, ...values] = parameters.split(';').map(Number);
  if (mode === 5) return paletteColor(values[0] ?? 0);
  if (mode === 2) return `rgb(${values.join(' ')})`;
  return paletteColor((code % 10) + (code >= 90 ? 8 : 0));
}

/** Black or white, whichever shows on `background`. */
function contrastWith(background: string): string {
  return `oklch(from ${background} clamp(0.2, (0.62 - l) * 1000, 1) 0 0)`;
}

export function lookOf(style: Style): FragmentLook {
  const parts = partsOf(colorsOf(style));
  let color = cssColor(parts.foreground);
  let background = cssColor(parts.background);
  if (parts.inverse) [color, background] = [background, color ?? 'var(--color-faint)'];
  if (background?.startsWith('rgb')) {
    if (!color?.startsWith('rgb')) color = contrastWith(background);
  } else if (background) {
    // The palette is tuned for text on the page. As a background it is a tint, with plain text on it.
    [color, background] = [
      'var(--color-ink)',
      `oklch(from ${background} 0.76 calc(c * 1.4) calc(h + 8) / 0.4)`,
    ];
  }
  const classes = [
    parts.bold && 'font-bold',
    parts.dim && (color ? 'opacity-80' : 'text-faint'),
    parts.italic && 'italic',
    parts.underline && 'underline',
    parts.strike && 'line-through',
  ];
  return { class: classes.filter(Boolean).join(' '), color, background };
}
