import { Client, type Endpoint } from '../../shared/feed/client.ts';
import type { ProjectState, Share } from '../../shared/protocol.ts';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import { StallGuard } from '../../shared/rules/stall-guard.ts';
import type { ConnectionStatus } from '../../shared/view/held/connection.ts';
import type { Frame } from '../../shared/view/frame.ts';
import type { ViewListener } from '../../shared/view/log-view.ts';
import type { Summary } from '../../shared/view/summary.ts';
import { takeToken } from './identity.ts';
import { ViewWorker } from './view-worker.ts';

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
  /**
   * The handle on the worker. It changes when the worker is replaced, so effects that use it run
   * again for the new one.
   */
  worker: ViewWorker;

  readonly sources = $derived(this.state?.sources ?? []);
  readonly canControl = $derived(this.status.name === 'live' && this.state?.role === 'owner');

  private endpoint: Endpoint = { url: location.origin, token: takeToken() };
  /** The viewers' links as last fetched. Only the owner's page has them. */
  private share: Share | undefined;
  private readonly guard = new StallGuard((failure) => {
    this.listener.stalled(failure);
    this.replaceWorker();
  });

  constructor(private readonly listener: SessionListener) {
    this.worker = $state.raw(this.startWorker());
    // Pasting the owner's link over a page that is open already does not reload it.
    addEventListener('hashchange', () => this.useToken(takeToken()));
  }

  get client(): Client {
    return new Client(this.endpoint);
  }

  /**
   * A link to this page as one for a viewer. The owner's token never goes into a link. It waits for
   * nothing, so that the link can be copied within a click.
   */
  forViewers(link: string): string {
    const { token } = this.endpoint;
    if (this.state?.role !== 'owner') return token ? `${link}#token=${token}` : link;
    const [base] = this.share?.isOnNetwork ? this.share.links : [];
    return base?.replace('#', () => `${link.replace(/^[^?]*/, '')}#`) ?? link;
  }

  /** Fetches the viewers' links, and keeps them for `forViewers`. */
  async loadShare(revoke = false): Promise<Share> {
    return (this.share = await this.client.share(revoke));
  }

  /** Brings the owner's copy of those links up to date. If the server is away, the last ones stay. */
  async refreshShare(): Promise<void> {
    if (this.canControl) await this.loadShare().catch(() => undefined);
  }

  private useToken(token: string | undefined): void {
    if (token === this.endpoint.token) return;
    this.endpoint = { ...this.endpoint, token };
    this.replaceWorker();
  }

  private replaceWorker(): void {
    this.worker.end();
    this.guard.running(undefined);
    this.worker = this.startWorker();
  }

  private startWorker(): ViewWorker {
    const { endpoint } = this;
    const listener: ViewListener = {
      running: this.guard.running,
      failed: (failure) => this.listener.failed(failure),
      state: (state) => void (this.state = state),
      summary: (summary) => void (this.summary = summary),
      queryError: (message) => void (this.queryError = message),
      status: (status) => {
        // A replaced worker's last refusal can still arrive, and says nothing of the new token.
        if (endpoint !== this.endpoint) return;
        this.status = status;
        // The token may be another project's, which had this port before. Reading may need none.
        if (status.name === 'refused' && status.status === 401) this.useToken(undefined);
      },
      frame: (pane, frame) => this.listener.frame(pane, frame),
    };
    return new ViewWorker(endpoint, listener);
  }
}
