// This folder keeps the feed on disk, in files of about 1 MB that each hold one source's frames.
// `segment.ts` defines those files, and is the place to start. `HistoryWriter`, here, appends
// through `segment-files.ts`, which evicts the oldest, and `reader.ts` merges the files back into
// one order. `format.ts` keeps the history's version and id, and `losses.ts` notes why lines are
// missing.

import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf } from '../../../shared/wording/errors.ts';
import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import type { Frame } from '../frame.ts';
import { forgetHistoryId, readHistoryId, writeHistoryId } from './format.ts';
import { Losses } from './losses.ts';
import { SegmentFiles } from './segment-files.ts';

/** What is held in memory while it cannot be written. Older frames are lost to the history. */
const MAX_BACKLOG_BYTES = 8 * 1024 * 1024;

/**
 * How long writing pauses after a deletion. Files that appeared while `rm -r` was still at work
 * would make it fail.
 */
const DELETION_PAUSE_MS = 200;

export interface WriterOptions {
  directory: string;
  maxBytes: number;
  disk: DiskTrouble;
  warn(message: string): void;
  /** Called when someone has deleted files of the history, which has a new id by then. */
  onDeleted(): void;
}

/**
 * Appends frames to the history. It writes before it returns, so whatever a reader has seen
 * survives the death of the server. If the disk refuses, or the folder has been deleted, frames
 * wait in memory until `mend` succeeds.
 */
export class HistoryWriter {
  id: string;
  maxBytes: number;
  readonly losses: Losses;
  /** The last line that it has been given, or that an earlier run has stored. */
  lastSeq: number;
  private files: SegmentFiles;
  private backlog: { source: string; frame: Frame }[] = [];
  private backlogBytes = 0;
  private state: { name: 'writing' | 'refused' } | { name: 'deleted'; at: number };

  constructor(private readonly options: WriterOptions) {
    const { directory, maxBytes } = options;
    const known = readHistoryId(directory);
    this.id = known ?? randomUUID();
    this.maxBytes = maxBytes;
    this.losses = new Losses(directory);
    this.files = new SegmentFiles(options, this.losses);
    this.lastSeq = this.files.lastSeq;
    this.state = { name: known ? 'writing' : 'refused' };
    this.mend();
  }

  append(source: string, frame: Frame): void {
    if (this.state.name === 'writing') {
      try {
        this.files.append(source, frame, this.maxBytes);
      } catch (error) {
        if (codeOf(error) === 'ENOENT') this.markDeleted();
        else this.markRefused(error);
      }
    }
    this.lastSeq = lastSeqOf(frame);
    if (this.state.name !== 'writing') this.holdBack(source, frame);
  }

  /**
   * Checks that every file is still there. A deletion is otherwise noticed only when it gets in the
   * way.
   */
  checkFiles(): void {
    if (this.state.name === 'deleted') return;
    if (this.options.disk.tolerate(() => this.files.areAllThere()) === false) this.markDeleted();
  }

  /**
   * Resumes writing if a full disk or a deletion has passed. It is called every second, and when
   * the feed closes.
   */
  mend(isLastChance = false): void {
    const { directory, disk } = this.options;
    // To delete the history is the obvious way to free a full disk.
    if (this.state.name === 'refused') this.checkFiles();
    else if (this.state.name === 'writing' && !existsSync(directory)) this.markDeleted();
    const { state } = this;
    if (state.name === 'writing') return void disk.tolerate(() => this.losses.save());
    if (state.name === 'deleted' && !isLastChance) {
      // If the whole runtime folder is gone, this waits until that has been made again.
      if (Date.now() - state.at < DELETION_PAUSE_MS || !existsSync(dirname(directory))) return;
    }
    try {
      if (!existsSync(directory)) mkdirSync(directory, { mode: 0o700 });
      if (state.name === 'deleted') this.files = new SegmentFiles(this.options, this.losses);
      this.writeBacklog();
      writeHistoryId(directory, this.id);
      this.losses.save();
      this.state = { name: 'writing' };
    } catch (error) {
      this.markRefused(error);
    }
  }

  private writeBacklog(): void {
    let written = 0;
    try {
      for (const { source, frame } of this.backlog) {
        this.files.append(source, frame, this.maxBytes);
        this.backlogBytes -= frame.bytes.length;
        written++;
      }
    } finally {
      this.backlog = this.backlog.slice(written);
    }
  }

  private holdBack(source: string, frame: Frame): void {
    this.backlog.push({ source, frame });
    this.backlogBytes += frame.bytes.length;
    if (this.backlogBytes <= MAX_BACKLOG_BYTES) return;
    // Frames are dropped a quarter at a time, so that the array is seldom copied.
    for (const { frame: lost } of this.backlog.splice(0, Math.ceil(this.backlog.length / 4))) {
      this.backlogBytes -= lost.bytes.length;
      this.losses.add('unwritten', lost.seq, lastSeqOf(lost));
    }
  }

  private markRefused(error: unknown): void {
    const { directory, disk } = this.options;
    disk.report(error);
    // The next run may give out the unwritten numbers again. A new id tells its readers to start over.
    if (this.state.name === 'writing') disk.tolerate(() => forgetHistoryId(directory));
    this.state = { name: 'refused' };
  }

  private markDeleted(): void {
    this.state = { name: 'deleted', at: Date.now() };
    this.id = randomUUID();
    [this.backlog, this.backlogBytes] = [[], 0];
    this.losses.add('deleted', 1, this.lastSeq);
    this.options.onDeleted();
  }
}
