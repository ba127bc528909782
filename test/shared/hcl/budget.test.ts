import { expect, test } from 'vitest';
import { Budget } from '../../../shared/hcl/budget.ts';

/** A budget on a clock that moves only when it is told to. */
function budgetOnClock() {
  let [wall, used] = [0, 0];
  const budget = new Budget({
    wallMs: () => wall,
    usedMs: () => used,
    runWithin: (_ms, work) => ({ value: work() }),
  });
  const work = (ms: number, { share = 1, steps = 100 } = {}) => {
    budget.spend(steps);
    wall += ms;
    used += ms * share;
    budget.spend(100);
  };
  return { budget, work };
}

test('long loops add up', () => {
  const { budget, work } = budgetOnClock();
  budget.timed(() => work(300));
  expect(() => budget.timed(() => work(300))).toThrow('more than 0.5 s');
});

test("short loops, plain work and other programs' time do not, however much there is", () => {
  const { budget, work } = budgetOnClock();
  expect(() => {
    for (let copy = 0; copy < 5000; copy++) budget.timed(() => work(0.9));
    work(5000);
    budget.timed(() => work(4000, { share: 0.1 }));
  }).not.toThrow();
  expect(() => budget.timed(() => work(200))).toThrow('more than 0.5 s');
});

test('a large operation has the rest of its expression timed, and no more', () => {
  const { budget, work } = budgetOnClock();
  budget.enter();
  work(400, { steps: 1e5 });
  budget.leave();
  work(5000);
  budget.enter();
  expect(() => work(200, { steps: 1e5 })).toThrow('more than 0.5 s');
});
