export const TOAST_MS = 6000;

export interface Notice {
  title: string;
  detail: string;
}

export interface Toast {
  text: string;
  undo?: () => void;
}

/** Notices stay until they are dismissed. A toast only says that something has been done. */
export class Notices {
  list = $state.raw<Notice[]>([]);
  toast = $state.raw<Toast>();
  private timer: ReturnType<typeof setTimeout> | undefined;

  add(title: string, detail: string): void {
    this.list = [...this.list.filter((each) => each.title !== title), { title, detail }];
  }

  dismiss(title: string): void {
    this.list = this.list.filter((each) => each.title !== title);
  }

  say(text: string, undo?: () => void): void {
    this.toast = { text, undo };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.toast = undefined), TOAST_MS);
  }
}
