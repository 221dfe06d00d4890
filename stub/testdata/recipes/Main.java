/** Starts its own runtime, which goes through the helper program of ProcessBuilder. */
public class Main {
    public static void main(String[] args) throws Exception {
        if (args.length > 0) {
            System.out.println(args[0]);
            return;
        }
        String java = System.getProperty("java.home") + "/bin/java";
        Process child = new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), "Main", "hello").start();
        System.out.print("the child says: " + new String(child.getInputStream().readAllBytes()));
    }
}
