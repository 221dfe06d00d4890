const char *word(void);

const char *plugin(void) { return word(); }
