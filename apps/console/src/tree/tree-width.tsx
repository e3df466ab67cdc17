import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useState } from 'react';

const KEY = 'annalog.tree-width';
const WIDTH = { least: 200, usual: 256, most: 720, step: 32 };
const STEPS: Partial<Record<string, number>> = { ArrowLeft: -WIDTH.step, ArrowRight: WIDTH.step };

const bounded = (width: number): number => Math.round(Math.min(WIDTH.most, Math.max(WIDTH.least, width)));

/** The tree's edge, which can be dragged. The browser remembers where it was left. */
export function TreeWidth(): ReactNode {
  const [width, setWidth] = useState(() => bounded(Number(localStorage.getItem(KEY)) || WIDTH.usual));
  useEffect(() => document.documentElement.style.setProperty('--tree-width', `${width}px`), [width]);

  function resize(to: number): void {
    setWidth(bounded(to));
    localStorage.setItem(KEY, String(bounded(to)));
  }

  function drag({ currentTarget, pointerId, clientX }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId)) resize(clientX);
  }

  function step({ key }: KeyboardEvent): void {
    if (STEPS[key]) resize(width + STEPS[key]);
  }

  return (
    <div
      className="tree-width"
      role="separator"
      aria-label="Width of the tree"
      aria-orientation="vertical"
      aria-valuemin={WIDTH.least}
      aria-valuemax={WIDTH.most}
      aria-valuenow={width}
      tabIndex={0}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={drag}
      onKeyDown={step}
    />
  );
}
