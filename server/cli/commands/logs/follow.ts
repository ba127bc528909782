import type { Client } from '../../../../shared/feed/client.ts';
import type { ProjectState } from '../../../../shared/protocol.ts';
import { Printer } from '../../../terminal/printer.ts';
import { followServer, type Following } from '../../../terminal/remote.ts';
import type { PrintSettings } from '../../../terminal/renderer.ts';
import { knownSource, type Wish } from './subject.ts';

/** Goes on printing new lines, and follows what a reload changes: the rules, and the sources with their labels. */
export function follow(
  client: Client,
  settings: PrintSettings,
  { ownRules }: Wish,
  following: Omit<Following, 'onState'>,
): Promise<void> {
  const printer = new Printer(settings);
  const onState = ({ rules, sources }: ProjectState): void => {
    const present = sources.map(knownSource);
    const past = printer.thread.settings.sources.filter(
      ({ name }) => !present.some((source) => source.name === name),
    );
    printer.adjust({ rules: ownRules ?? rules, sources: [...present, ...past] });
  };
  return followServer(printer, client, { ...following, onState });
}
