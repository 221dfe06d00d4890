// Acts where the browser would, once the page has had its say.

/**
 * Takes the place of an event's default action: after the page's own listeners, even if one stops the event.
 * @template {keyof WindowEventMap} T @param {T} type @param {(event: WindowEventMap[T], trusted: boolean) => void} act
 */
export function instead(type, act) {
  addEventListener(type, (event) => {
    const path = event.composedPath(), { isTrusted } = event;
    /** @param {Event} seen */
    const last = (seen) => {
      if (seen === event && (event.cancelBubble || event.currentTarget === window) && !event.defaultPrevented) act(event, isTrusted);
    };
    for (const node of path) node.addEventListener(type, last);
    setTimeout(() => path.forEach((node) => node.removeEventListener(type, last)));
  }, true);
}
