/** The page's address, which may name a model. */

export interface Address {
  read(): URL;
  /** Once its model is open: the address would go stale as the view changes, and a reload would undo the user's work. */
  clear(): void;
  /** Hears when another link is entered, until the function that it gives is called. */
  listen(listener: () => void): () => void;
}

export const browserAddress: Address = {
  read: () => new URL(location.href),
  clear: () => history.replaceState(null, "", location.pathname),
  listen(listener) {
    addEventListener("hashchange", listener);
    return () => removeEventListener("hashchange", listener);
  },
};
