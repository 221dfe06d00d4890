// How a filter compares letters. The server's picker has the same rule in Go, and server/fold_test.go holds the two together.

/** Takes the case, the accents and forms such as ligatures from text. @param {string} text */
export const folded = (text) => text.normalize("NFKD").replace(/\p{Mn}/gu, "").toLowerCase().replace(/ς/g, "σ");
