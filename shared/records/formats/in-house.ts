// A format that the project's config describes, in a logger block.
import { levelMeantBy } from '../../log/level.ts';
import type { Pattern } from '../../regex/pattern.ts';
import type { Field } from '../fields.ts';
import type { Head } from '../format.ts';

export class InHouseFormat {
  constructor(
    /** The logger's `format_regex`. Its named groups are `level`, `message` and any other field. */
    private readonly format: Pattern | undefined,
    /** The logger's `first_line_regex`. A line that does not match continues the record before. */
    private readonly firstLine: Pattern | undefined,
  ) {}

  /** `usual` is what the built-in formats make of the line. */
  headOf(text: string, usual: Head | undefined): Head | undefined {
    const fields = this.fieldsOf(text);
    const { firstLine } = this;
    const isFirst = firstLine ? firstLine.test(text) : fields.length > 0;
    if (!isFirst)
      return firstLine && usual ? { ...usual, isCertain: false, isSequel: false } : usual;

    const field = (name: string): Field | undefined => fields.find(({ key }) => key === name);
    const level = field('level');
    const stated = level && levelMeantBy(text.slice(level.start, level.end).trim().toUpperCase());
    return {
      kind: 'entry',
      level: stated ?? usual?.level,
      messageAt: field('message')?.start ?? usual?.messageAt,
      isCertain: true,
      takesAll: firstLine !== undefined,
    };
  }

  fieldsOf(text: string): Field[] {
    const { format } = this;
    const [match] = format?.findAll(text, 1) ?? [];
    if (!format || !match) return [];
    return [...format.syntax.groupNames].flatMap(([key, index]) => {
      const value = match.groups[index];
      if (value === undefined) return [];
      const start = format.groupStart(text, match, index);
      return { key, start, end: start + value.length, quoted: false };
    });
  }
}
