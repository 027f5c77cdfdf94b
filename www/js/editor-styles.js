// CodeMirror writes its styles into a <style> element, which a strict content security policy
// blocks. Here they go at the start of the site's own sheet instead, where they rank just as low.

import { StyleModule } from 'style-mod';

const { mount } = StyleModule;

/** @type {Set<StyleModule>} */
const mounted = new Set();

StyleModule.mount = (root, modules, options) => {
  const link = document.querySelector('link[rel=stylesheet][href*="labelflow-"]');
  const sheet = link instanceof HTMLLinkElement && link.sheet;
  // The single file has no such sheet, and a sandboxed frame may not change it.
  if (!sheet || origin === 'null') return mount(root, modules, options);
  // A later module outranks an earlier one, and each is put before all that are there.
  for (const module of [modules].flat().reverse()) {
    if (!mounted.has(module)) sheet.insertRule(`@media all { ${module.getRules()} }`);
    mounted.add(module);
  }
};
