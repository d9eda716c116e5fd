import { type Context, createContext } from "preact";
import { useContext } from "preact/hooks";

/** A context through which components are given a store, and the hook that reads it. */
export function storeContext<Store>(name: string): [Context<Store | undefined>, () => Store] {
  const context = createContext<Store | undefined>(undefined);
  function useStore(): Store {
    const store = useContext(context);
    if (!store) throw new Error(`this component must be given the ${name}`);
    return store;
  }
  return [context, useStore];
}
