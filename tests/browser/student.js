import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { ROOT } from './server.js';

/** The lessons of the site in dist/. */
export function builtLessons() {
  const lessons = JSON.parse(readFileSync(join(ROOT, 'target/bindings/lessons.json'), 'utf8'));
  return lessons.map((lesson) => ({
    ...lesson,
    exercises: lesson.blocks.flatMap((block) => block.Exercise ?? []),
  }));
}

/** The tutorial, as a student meets it. */
export class Student {
  constructor(app) {
    this.app = app;
    this.page = app.page;
    this.feedback = app.page.locator('.feedback');
  }

  async open(lesson = '') {
    await this.page.goto(`${this.app.url}tutorial/${lesson && `${lesson}/`}`);
    await this.app.alive();
    await expect(this.page.getByRole('heading', { level: 1 })).toBeVisible();
  }

  async start(id) {
    const exercise = this.page.locator(`[data-exercise="${id}"]`);
    await exercise.getByRole('button', { name: 'Start the exercise' }).click();
    await expect(exercise.getByRole('button', { name: 'Check' })).toBeVisible();
    // A question about real runs has no graph.
    const shown = exercise
      .locator('[data-node], .rewritten .listing')
      .or(exercise.getByText('about real runs'));
    await expect(shown.first()).toBeVisible();
  }

  async tick(...names) {
    for (const name of names) await this.page.getByRole('checkbox', { name, exact: true }).check();
  }

  async pickEdge(from, to) {
    await this.page.getByRole('combobox', { name: 'From', exact: true }).selectOption(from);
    await this.page.getByRole('combobox', { name: 'To', exact: true }).selectOption(to);
  }

  async check(expected) {
    await this.app.button('Check').click();
    await expect(this.feedback).toContainText(expected);
    await expect(this.feedback).toBeInViewport({ ratio: 1 });
  }

  /** Enters the model solution of the exercise that is open, and checks it. */
  async solve({ task, solution }) {
    if (solution.Program) await this.app.type(solution.Program);
    else if (solution.Locations)
      await this.tick(...solution.Locations.map((name) => `${name} races`));
    else if (task === 'Edge') await this.pickEdge(...solution.Pairs[0]);
    else await this.tick(...solution.Pairs.map(([from, to]) => `${from} to ${to}`));
    await this.check('Right.');
  }
}
