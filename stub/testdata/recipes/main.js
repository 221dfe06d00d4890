// Starts its own interpreter.
import("node:child_process").then(({ execFileSync }) => {
  process.stdout.write("the child says: " + execFileSync(process.execPath, ["-p", "'hello'"]));
});
