import type { Viewport } from '@xyflow/react';
import type { Box } from './layout.js';

const MARGIN = 28;

/** Names cannot be read when they are smaller. */
const SMALLEST_ZOOM = 0.62;
const READING_ZOOM = 0.75;

/** Shows all the boxes if their names can still be read. Otherwise it shows as many as it can around one of them. */
export function viewportFor(boxes: readonly Box[], anchor: Box | undefined, frame: HTMLElement): Viewport {
  const [first] = boxes;
  if (!first) return { x: 0, y: 0, zoom: 1 };
  const { x, y, width, height } = anchor ?? first;
  const across = axis(
    frame.clientWidth,
    x + width / 2,
    boxes.map((box) => [box.x, box.x + box.width]),
  );
  const down = axis(
    frame.clientHeight,
    y + height / 2,
    boxes.map((box) => [box.y, box.y + box.height]),
  );
  const fitting = Math.min(1, across.fittingZoom, down.fittingZoom);
  const zoom = fitting >= SMALLEST_ZOOM ? fitting : READING_ZOOM;
  return { x: across.offsetAt(zoom), y: down.offsetAt(zoom), zoom };
}

interface Axis {
  readonly fittingZoom: number;
  readonly offsetAt: (zoom: number) => number;
}

function axis(room: number, anchor: number, spans: readonly (readonly number[])[]): Axis {
  const [start, end] = [Math.min(...spans.flat()), Math.max(...spans.flat())];
  const fittingZoom = (room - 2 * MARGIN) / (end - start);
  const offsetAt = (zoom: number): number =>
    zoom <= fittingZoom
      ? (room - (start + end) * zoom) / 2
      : Math.min(MARGIN - start * zoom, Math.max(room - MARGIN - end * zoom, room / 2 - anchor * zoom));
  return { fittingZoom, offsetAt };
}
