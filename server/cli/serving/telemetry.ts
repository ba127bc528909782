// Starts and stops the receiver and the exports as the config changes. Neither is loaded until a config asks for it.
import { messageOf } from '../../../shared/wording/errors.ts';
import type { ProjectState } from '../../../shared/protocol.ts';
import type { Project } from '../../config/project.ts';
import type { SourceSpec } from '../../config/specs/source-spec.ts';
import type { Feed } from '../../feed/feed.ts';
import { importWhenPossible } from '../../process/descriptor-budget.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import type { RuntimeFolder } from '../../runtime/runtime-folder.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';
import type { Exports } from '../../telemetry/export/exports.ts';
import { warn } from '../../terminal/output.ts';
import type { Receiving } from './receiving.ts';

export class Telemetry {
  private project: Project | undefined;
  /** The last change that was queued. Changes are made one after another. */
  private applied: Promise<void> = Promise.resolve();
  private receiving: (Receiving & { port: number }) | undefined;
  private exports: Exports | undefined;

  constructor(
    private readonly parts: {
      feed: Feed;
      supervisor: Supervisor;
      folder: RuntimeFolder;
      disk: DiskTrouble;
    },
  ) {
    parts.supervisor.subscribe(() => this.followConfig());
  }

  describe(): Pick<ProjectState, 'telemetry' | 'exports'> {
    return {
      telemetry: this.receiving ? { url: this.receiving.url } : null,
      exports: this.exports?.describe() ?? [],
    };
  }

  /**
   * Adds the variables that point an SDK at the receiver to a local command's spec. Returns
   * undefined for other sources, or if telemetry is off.
   */
  outfit(spec: SourceSpec): Promise<SourceSpec> | undefined {
    this.followConfig();
    if (spec.kind !== 'process' && spec.kind !== 'job') return undefined;
    if (!this.project?.telemetry || spec.launch.connection) return undefined;
    return this.applied.then(() => {
      const env = this.receiving?.environmentFor(spec.name, spec.launch.env) ?? spec.launch.env;
      return { ...spec, launch: { ...spec.launch, env } };
    });
  }

  /**
   * Stops the receiver and the exports. Call it after the processes have stopped, since an SDK
   * sends its last batch as its program ends.
   */
  async close(): Promise<void> {
    await this.applied;
    this.receiving?.close();
    await this.exports?.close();
  }

  private followConfig(): void {
    const { project } = this.parts.supervisor;
    if (project === this.project) return;
    this.project = project;
    this.applied = this.applied
      .then(() => this.apply(project))
      .catch((error) => warn(`Telemetry could not be set up: ${messageOf(error)}.`));
  }

  private async apply(project: Project): Promise<void> {
    const { feed, supervisor, folder, disk } = this.parts;
    if (project.exports.length > 0 && !this.exports) {
      const { Exports } = await importWhenPossible(
        () => import('../../telemetry/export/exports.ts'),
      );
      this.exports = new Exports({ feed, screen: supervisor.screen, warn }, folder.path, disk);
    }
    this.exports?.apply(project);

    const port = project.telemetry?.port;
    if (port === this.receiving?.port) return;
    this.receiving?.close();
    this.receiving = undefined;
    if (port === undefined) return;
    const { startReceiving } = await importWhenPossible(() => import('./receiving.ts'));
    this.receiving = { ...(await startReceiving(port, feed, supervisor)), port };
  }
}
