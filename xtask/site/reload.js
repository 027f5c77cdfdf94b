// `cargo xtask serve` adds this to each page. It reloads the page after each build that works, and
// says when one is under way or has failed.

const shown = document.currentScript?.dataset.build;

const notice = document.createElement('p');
notice.role = 'status';
notice.style.cssText =
  'position: fixed; right: 0; bottom: 0; z-index: 999; margin: 0; padding: 0.4em 0.8em; ' +
  'background: #22242a; color: #fff; font: 14px sans-serif; white-space: pre-wrap';

async function follow() {
  const { build, message } = await (await fetch('/.status')).json();
  if (build && build !== shown) location.reload();
  else if (message) document.body.append(Object.assign(notice, { textContent: message }));
  else notice.remove();
}

// A server that has stopped may come back.
setInterval(() => follow().catch(() => {}), 100);
