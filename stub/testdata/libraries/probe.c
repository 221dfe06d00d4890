// Does each thing for which a C library loads more files. The arguments are the app's folder, and perhaps a line for the host's shell.
#include <dlfcn.h>
#include <iconv.h>
#include <langinfo.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void *end_thread(void *result) { pthread_exit(result); }

int main(int count, char **args) {
  char text[4096] = {0};
  setbuf(stdout, NULL);
  if (strcmp(args[0], "child") == 0) {
    if (readlink("/proc/self/exe", text, sizeof text - 1) < 0) return 1;
    printf("child: %s\n", text + strlen(args[1]));
    return 0;
  }

  snprintf(text, sizeof text, "%s/plugins/plugin.so", args[1]);
  void *library = dlopen(text, RTLD_NOW);
  printf("plugin: %s\n", library ? ((const char *(*)(void))dlsym(library, "plugin"))() : dlerror());

  pthread_t thread;
  void *result;
  pthread_create(&thread, NULL, end_thread, "ended");
  pthread_join(thread, &result);
  printf("thread: %s\n", (char *)result);

  setlocale(LC_ALL, "C.UTF-8");
  printf("locale: %s\n", nl_langinfo(CODESET));

  char shift_jis[] = "\x93\xfa\x96\x7b", utf8[16] = {0}, *from = shift_jis, *to = utf8;
  size_t unread = strlen(shift_jis), room = sizeof utf8 - 1;
  iconv_t converter = iconv_open("UTF-8", "SHIFT_JIS");
  if (converter != (iconv_t)-1) iconv(converter, &from, &unread, &to, &room);
  printf("charset: %s\n", utf8);

  if (fork() == 0) {
    char *none[] = {NULL};
    execle("/proc/self/exe", "child", args[1], NULL, none);
    return 1;
  }
  wait(NULL);
  return count > 2 && system(args[2]) < 0;
}
