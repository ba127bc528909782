import { proxy, wrap, type Remote } from 'comlink';
import { Client, type Endpoint } from '../../shared/feed/client.ts';
import type { ProjectState } from '../../shared/protocol.ts';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import { StallGuard } from '../../shared/rules/stall-guard.ts';
import type { ConnectionStatus } from '../../shared/view/connection.ts';
import type { Frame } from '../../shared/view/frame.ts';
import type { LogView, Summary, ViewListener } from '../../shared/view/log-view.ts';
import type { ViewWorker } from '../worker.ts';
import ViewThread from '../worker.ts?worker';
import { browserId, takeToken } from './identity.ts';

export interface SessionListener {
  frame(pane: number, frame: Frame): Promise<void>;
  failed(failure: RuleFailure): void;
  /** The worker is about to be replaced, and must not be given this rule again. */
  stalled(failure: RuleFailure): void;
}

/** The page's link to the server: its state, and the worker that holds the feed. */
export class Session {
  state = $state.raw<ProjectState>();
  status = $state.raw<ConnectionStatus>({ name: 'connecting' });
  summary = $state.raw<Summary>();
  queryError = $state<string>();
  /** A new one whenever the worker is replaced, so effects that call it tell the new one too. */
  worker = $state.raw<{ view: Remote<LogView>; download(pane: number): Promise<Blob> }>();

  readonly sources = $derived(this.state?.sources ?? []);
  readonly canControl = $derived(this.status.name === 'live' && this.state?.role === 'owner');

  private endpoint: Endpoint = { url: location.origin, token: takeToken() };
  private thread: Worker | undefined;
  private readonly guard = new StallGuard((failure) => {
    this.listener.stalled(failure);
    this.connect();
  });

  constructor(private readonly listener: SessionListener) {
    this.connect();
    // Pasting the owner's link over a page that is open already does not reload it.
    addEventListener('hashchange', () => this.useToken(takeToken()));
  }

  get client(): Client {
    return new Client(this.endpoint);
  }

  /** A link to this page as one for a viewer. The owner's token never goes into a link. */
  async forViewers(link: string): Promise<string> {
    const { token } = this.endpoint;
    if (this.state?.role !== 'owner') return token ? `${link}#token=${token}` : link;
    const share = await this.client.share().catch(() => undefined);
    const [base] = share?.isOnNetwork ? share.links : [];
    return base?.replace('#', () => `${link.replace(/^[^?]*/, '')}#`) ?? link;
  }

  private useToken(token: string | undefined): void {
    if (token === this.endpoint.token) return;
    this.endpoint = { ...this.endpoint, token };
    this.connect();
  }

  private connect(): void {
    this.thread?.terminate();
    this.guard.running(undefined);
    this.thread = new ViewThread();
    const listener: ViewListener = {
      running: this.guard.running,
      failed: (failure) => this.listener.failed(failure),
      state: (state) => void (this.state = state),
      summary: (summary) => void (this.summary = summary),
      queryError: (message) => void (this.queryError = message),
      status: (status) => {
        this.status = status;
        // The token may be another project's, which had this port before. Reading may need none.
        if (status.name === 'refused' && status.status === 401) this.useToken(undefined);
      },
      frame: (pane, frame) => this.listener.frame(pane, frame),
    };
    const remote = wrap<ViewWorker>(this.thread);
    void remote.open(this.endpoint, browserId(), proxy(listener));
    // Comlink types a nested object as a promise, although it forwards calls to it like any other.
    this.worker = {
      view: remote.view as unknown as Remote<LogView>,
      download: (pane) => remote.download(pane),
    };
  }
}
