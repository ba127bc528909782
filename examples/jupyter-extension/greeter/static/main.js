/* global define */
define([], () => ({
  async load_ipython_extension() {
    console.log(await (await fetch('/greeting')).text());
  },
}));
