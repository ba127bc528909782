import { proxy, wrap, type Remote } from 'comlink';
import { messageOf } from '../../shared/errors.ts';
import { Client, type Endpoint } from '../../shared/feed/client.ts';
import type { ProjectState, SourceAction } from '../../shared/protocol.ts';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import { StallGuard } from '../../shared/rules/stall-guard.ts';
import type { ConnectionStatus } from '../../shared/view/connection.ts';
import type { Frame } from '../../shared/view/frame.ts';
import type { LogView, ViewListener } from '../../shared/view/log-view.ts';
import type { ViewWorker } from '../worker.ts';
import ViewThread from '../worker.ts?worker';
import { takeToken } from './token.ts';

export interface Notice {
  title: string;
  detail: string;
}

/** The page's link to the server: its state, the worker that holds the feed, and commands. */
export class Session {
  state = $state.raw<ProjectState>();
  status = $state.raw<ConnectionStatus>({ name: 'connecting' });
  notices = $state.raw<Notice[]>([]);
  /** A new one whenever the worker is replaced, so effects that call it tell the new one too. */
  view = $state.raw<{ remote: Remote<LogView> }>();
  onFrame: ((frame: Frame) => void) | undefined;

  private endpoint: Endpoint = { url: location.origin, token: takeToken() };
  private worker: Worker | undefined;
  private readonly guard = new StallGuard((failure) => {
    this.ruleFailed(failure);
    this.connect();
  });

  constructor() {
    this.connect();
    // Pasting the owner's link over a page that is open already does not reload it.
    addEventListener('hashchange', () => this.useToken(takeToken()));
  }

  async control(name: string, action: SourceAction): Promise<void> {
    try {
      await new Client(this.endpoint).control(name, action);
    } catch (error) {
      this.notify({ title: `Could not ${action} ${name}`, detail: messageOf(error) });
    }
  }

  dismiss(notice: Notice): void {
    this.notices = this.notices.filter((each) => each !== notice);
  }

  private notify(notice: Notice): void {
    this.notices = [...this.notices.filter(({ title }) => title !== notice.title), notice];
  }

  private ruleFailed({ rule, message }: RuleFailure): void {
    this.notify({ title: `${rule} failed, and left the line as it was`, detail: message });
  }

  private useToken(token: string | undefined): void {
    if (token === this.endpoint.token) return;
    this.endpoint = { ...this.endpoint, token };
    this.connect();
  }

  private connect(): void {
    this.worker?.terminate();
    this.worker = new ViewThread();
    const listener: ViewListener = {
      running: this.guard.running,
      failed: (failure) => this.ruleFailed(failure),
      state: (state) => void (this.state = state),
      status: (status) => {
        this.status = status;
        // The token may be another project's, which had this port before. Reading needs none.
        if (status.name === 'refused' && status.status === 401) this.useToken(undefined);
      },
      frame: async (frame) => {
        await new Promise(requestAnimationFrame);
        this.onFrame?.(frame);
      },
    };
    const worker = wrap<ViewWorker>(this.worker);
    void worker.open(this.endpoint, this.guard.switchedOff, proxy(listener));
    // Comlink types a nested object as a promise, although it forwards calls to it like any other.
    this.view = { remote: worker.view as unknown as Remote<LogView> };
  }
}
