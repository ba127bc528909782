import { until } from '../blocks.ts';
import { exception, notice, preamble, type Block, type Format } from '../format.ts';

/** java.util.logging puts the time and the method on one line, and the level on the next. */
function levelledLine(): Block {
  let isFirst = true;
  return ({ head }) => {
    const level = isFirst && head?.kind === 'entry' && head.level;
    isFirst = false;
    return level || 'done';
  };
}

/** Spring Boot explains a failed start under a banner, and ends with a paragraph headed "Action:". */
function failureAnalysis(): Block {
  let count = 0;
  let sinceAction = -1;
  return ({ text, indent }) => {
    if (++count === 1) return text === 'APPLICATION FAILED TO START' ? 'error' : 'done';
    if (text === 'Action:' || sinceAction >= 0) sinceAction++;
    return sinceAction > 1 && indent < 0 ? 'last' : 'in';
  };
}

export const jvm: Format = {
  openings: [
    exception(/^Exception in thread "/),
    exception(
      /^\s*(?:[a-z]\w*\.){2,20}[A-Z][\w$]*(?:Exception|Error|Throwable|Failure)[\w$]*(?::|$)/,
    ),
    preamble(/^[A-Z][a-z]{2} \d\d?, \d{4} [\d:]+\s[AP]M [\w.$]+ \S+$/, levelledLine),
    // Kotlin's compiler, Gradle and Spring Boot.
    notice('error', /^e: (?:file:|\/)/),
    notice('warning', /^w: (?:file:|\/)/),
    notice('error', /^FAILURE: Build /, { block: until(/^BUILD FAILED/) }),
    notice('error', /^BUILD FAILED/),
    exception(/^\*{27}$/, { level: undefined, needsMore: true, block: failureAnalysis }),
  ],
  frames: [
    /^\s+at (?:[\w.@-]*\/+)*(?<name>[\w$.<>/ -]+)\((?:(?<file>[\w$-]+\.\w+)(?::(?<line>\d+))?|Native Method|Unknown Source(?::\d+)?|<generated>)\)(?: ~?\[.*\])?$/,
    /^\s+\.\.\. \d+ (?:more|common frames omitted|lines matching)/,
  ],
  trailers: [/^\s*(?:Caused by|Suppressed): /],
};
