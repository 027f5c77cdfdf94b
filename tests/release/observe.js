// What a script can see of a page or an embed, by the names that docs/playground.md promises.

export const editor = (scope) => scope.getByRole('textbox', { name: 'Program', exact: true });

const values = (scope, attribute) =>
  scope
    .locator(`[${attribute}]`)
    .evaluateAll((all, name) => all.map((each) => each.getAttribute(name)).sort(), attribute);

export const flows = (scope) => values(scope, 'data-flow');

/** The program, without blank lines or the lines that are only a comment. */
export async function program(scope) {
  const lines = (await editor(scope).innerText()).split('\n');
  return lines.filter((line) => !/^\s*(\/\/|$)/.test(line)).join('\n');
}

/** The flows tell which analysis is on show, and the nodes which view. */
export async function observe(scope) {
  return {
    program: await program(scope),
    flows: await flows(scope),
    nodes: await values(scope, 'data-node'),
    step: await values(scope, 'data-step'),
  };
}
