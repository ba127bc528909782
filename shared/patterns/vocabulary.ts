// What the miner knows about the English of logs.

const setOf = (words: string): Set<string> => new Set(words.split(/\s+/));

const OUTCOMES = setOf(`ok success successful successfully succeeded pass passed done complete
  completed fail failed fails failure error errors timeout accepted declined rejected refused denied
  allowed granted aborted cancelled canceled skipped invalid valid healthy unhealthy hit miss`);

/** Verbs and states that the endings -ed and -ing do not give away. */
const TELLING = setOf(`not no never cannot unable on off up down in out to from before after with
  without open close start stop begin end finish pause resume add remove create delete update insert
  read write send sent receive get put set load save enable disable lock unlock acquire release
  connect disconnect login logout enter exit push pull upload download import export mount unmount
  accept reject allow deny commit rollback lost found won ready busy idle active inactive online
  offline available unavailable full empty high low min max new old first last input output alive dead
  slow fast unknown illegal bad good`);

/** A name usually follows one of these. */
const BEFORE_NAME = setOf(`user username account host hostname named tenant customer`);

const PREPOSITIONS = setOf(`for from to by as of on in at into via`);

/** Words that count as values wherever they stand. */
const CONSTANTS = setOf(`true false null nil undefined nan utc gmt pdt pst edt est cet cest`);

const UNITS = setOf(`ns us µs ms s sec secs second seconds min mins minute minutes h hour hours day
  days am pm b byte bytes kb mb gb tb kib mib gib tib k m g`);

const among =
  (words: Set<string>) =>
  (word = ''): boolean =>
    words.has(word.toLowerCase());

export const isOutcome = among(OUTCOMES);
export const isBeforeName = among(BEFORE_NAME);
export const isPreposition = among(PREPOSITIONS);
export const isConstant = among(CONSTANTS);
export const isUnit = among(UNITS);

/** Whether a word says what happened, so that two messages that differ in it are of two kinds. */
export function isTelling(word: string): boolean {
  return (
    isOutcome(word) ||
    TELLING.has(word.toLowerCase()) ||
    /^[a-z]{3,}(?:ed|ing)$|^\d+$|(?:Error|Exception)$/i.test(word)
  );
}
