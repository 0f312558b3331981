// Makes plugins.js a prebuilt extension, with no bundler. JupyterLite calls `init` and then `get`.
{
  const plugins = new URL("plugins.js", document.currentScript.src).href;
  let packages;

  // One of the application's own packages, such as "@jupyterlab/notebook".
  const shared = async (name) => {
    const [version] = Object.values(packages[name]);
    const factory = await version.get();
    return factory();
  };

  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB.vlmcsim = {
    init(scope) {
      packages = scope;
    },
    async get() {
      const { makePlugins } = await import(plugins);
      const made = await makePlugins(shared);
      return () => made;
    },
  };
}
