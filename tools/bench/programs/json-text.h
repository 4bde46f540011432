/* An array of records with every kind of JSON value. Include common.h first. */
static inline const char *make_json(int records) {
  char *text = (char *)malloc(records * 200), *end = text;
  for (int i = 0; i < records; i++) {
    int n = next_random();
    end += sprintf(end, "%c{\"id\": %d, \"name\": \"row\\t%x \\u00e9\", \"at\": [%d.%d, -%de-3], \"tags\": {\"open\": %s, \"next\": null}}\n",
                   i ? ',' : '[', n, n, n % 360, n % 1000, n % 7919, n % 2 ? "true" : "false");
  }
  strcpy(end, "]");
  return text;
}
