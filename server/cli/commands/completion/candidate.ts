export interface Candidate {
  value: string;
  description?: string;
  /** More is to be typed straight after it, as after a folder, so no space is added. */
  isPartial?: boolean;
}

/** What the word at the cursor can become: `lead`, and then one of the candidates. */
export interface Offer {
  /** The part that stays, such as `--only=api,` or `config/`. */
  lead: string;
  candidates: Candidate[];
}
