/** Wakes one sleeper. A ring while nobody waits is kept, so none is lost between a read and the wait after it. */
export class Alarm {
  private hasRung = false;
  private wake?: () => void;

  constructor(signal: AbortSignal) {
    signal.addEventListener('abort', () => this.ring(), { once: true });
  }

  ring(): void {
    this.hasRung = true;
    this.wake?.();
  }

  async wait(timeoutMs: number): Promise<'rang' | 'timeout'> {
    if (!this.hasRung) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), timeoutMs)));
      clearTimeout(timer);
    }
    const outcome = this.hasRung ? 'rang' : 'timeout';
    this.hasRung = false;
    return outcome;
  }
}
