/** The page's address, which may name a model, and its history, which says what was open. */

import { hasFields, isText } from "../workspace/saved-view.ts";

/** A stored model, and one of its inspections. */
export interface Place {
  fingerprint: string;
  inspection: string;
}

export interface Address {
  read(): URL;
  /** Once its model is open: the address would go stale as the view changes, and a reload would undo the user's work. */
  clear(): void;
  /** That of the present entry of the history. */
  place(): Place | undefined;
  replace(place: Place): void;
  /** Adds an entry, whose address names no model. */
  push(place: Place): void;
  /** Hears when a link is entered, or Back or Forward is pressed, until the function that it gives is called. */
  listen(listener: () => void): () => void;
}

const isPlace = hasFields({ fingerprint: isText, inspection: isText });

export const browserAddress: Address = {
  read: () => new URL(location.href),
  clear: () => history.replaceState(history.state, "", location.pathname),
  place: () => (isPlace(history.state) ? history.state : undefined),
  replace: (place) => history.replaceState(place, ""),
  push: (place) => history.pushState(place, "", location.pathname),
  // Entering a link that differs only in its fragment sends this event too.
  listen(listener) {
    addEventListener("popstate", listener);
    return () => removeEventListener("popstate", listener);
  },
};
