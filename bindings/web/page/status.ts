// The line that shows how far the running work has come.

import { byId } from "./dom";
import type { Stage } from "./protocol";

/** The milliseconds of a stage after which its pace says something. */
const LEAST_OBSERVED = 500;

const line = byId("status", HTMLElement);
const task = byId("task", HTMLElement);
const bar = byId("progress", HTMLProgressElement);

/** The first and the latest report of the present stage. */
let first: (Stage & { time: number }) | undefined;
let latest = 0;

function duration(seconds: number): string {
  if (seconds < 90) {
    return `${Math.ceil(seconds)} s`;
  }
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function showProgress(stage: Stage | null): void {
  if (!stage) {
    first = undefined;
    task.textContent = "working";
    return bar.removeAttribute("value");
  }
  const time = performance.now();
  if (first?.task !== stage.task || stage.fraction < latest) {
    first = { ...stage, time };
  }
  latest = bar.value = stage.fraction;
  const [elapsed, gained] = [time - first.time, stage.fraction - first.fraction];
  const seconds = (elapsed * (1 - stage.fraction)) / gained / 1000;
  const left = elapsed > LEAST_OBSERVED && gained > 0 ? `, about ${duration(seconds)} left` : "";
  task.textContent = `${stage.task}: ${Math.floor(100 * stage.fraction)}%${left}`;
}

export function showBusy(isBusy: boolean): void {
  line.hidden = !isBusy;
  showProgress(null);
}
