import { useSignal } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Vec2 } from "../base/space.ts";

/** A ref for an element, and its width and height once it has any. */
export function useSize() {
  const ref = useRef<HTMLDivElement>(null);
  const size = useSignal<Vec2 | undefined>(undefined);
  useLayoutEffect(() => {
    const element = ref.current;
    if (!element) return;
    const measure = () => {
      const { clientWidth: width, clientHeight: height } = element;
      if (width > 0 && height > 0 && String([width, height]) !== String(size.peek())) size.value = [width, height];
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, [size]);
  return { ref, size };
}
