/* Where a display is: [IDS@]HOST[:PORT], telnet://[IDS@]HOST:PORT or [IDS@]/dev/PORT[:BAUD]. */
#pragma once

#include <gio/gio.h>

#define MLN_ID_MAX 255
/* A display comes out of its box at ID 0 or 1. */
#define MLN_FACTORY_ID_MAX 1
#define MLN_DEFAULT_BAUD 9600
#define MLN_PLACE_MAX 256

typedef enum {
  MLN_ENDPOINT_TCP,
  MLN_ENDPOINT_SERIAL,
} MlnEndpointKind;

/* One TCP port or serial port. A plain value: copy it by assignment. */
typedef struct {
  MlnEndpointKind kind;
  char place[MLN_PLACE_MAX]; /* a host without brackets, or a device path */
  guint16 port;              /* 0 until it is known */
  guint baud;
  gboolean telnet; /* a serial server that is said to speak it */
} MlnEndpoint;

typedef struct {
  MlnEndpoint endpoint;
  guint8 id;
  gboolean id_assumed; /* none was given, so ID 0 will do where that is a display's */
} MlnAddress;

/* Monitor IDs in the order given, each once. */
typedef struct {
  guint len;
  guint8 ids[MLN_ID_MAX + 1];
} MlnIds;

typedef struct {
  guint8 octets[6];
} MlnMac;

gboolean mln_ids_parse(const char *text, MlnIds *ids, GError **error);
/* Every ID, with 1 and 0 first as the likeliest. */
MlnIds mln_ids_all(void);
gboolean mln_ids_contain(const MlnIds *ids, guint8 id);
/* In their order, as "1-4,7". */
char *mln_ids_to_string(const MlnIds *ids);

gboolean mln_endpoint_parse(const char *text, MlnEndpoint *endpoint, GError **error);

/* HOST[:PORT], or the path with its rate where that is not 9600. */
char *mln_endpoint_to_string(const MlnEndpoint *endpoint);

/* A serial port's own name, where the path is a link such as those in /dev/serial/by-id. */
char *mln_endpoint_device(const MlnEndpoint *endpoint);

/* Whether both name one line. A port that is not known yet matches any. */
gboolean mln_endpoint_same(const MlnEndpoint *a, const MlnEndpoint *b);

gboolean mln_baud_parse(const char *text, guint *baud, GError **error);

/* Appends one MlnAddress for each ID to @addresses. */
gboolean mln_address_parse_many(const char *text, GArray *addresses, GError **error);

/* As above, where exactly one display is meant. */
gboolean mln_address_parse(const char *text, MlnAddress *address, GError **error);

/* The form that mln_address_parse() reads back unchanged. */
char *mln_address_to_string(const MlnAddress *address);

/* ID@HOST:PORT or ID@/dev/PORT, never with a rate or a scheme: the form in mullionctl's output. */
char *mln_address_to_label(const MlnAddress *address);

gboolean mln_address_same(const MlnAddress *a, const MlnAddress *b);

/* By link, with the numbers in a host counted as numbers, and then by ID. */
int mln_address_compare(const MlnAddress *a, const MlnAddress *b);

/* Takes colons, hyphens, dots, spaces or no separator. */
gboolean mln_mac_parse(const char *text, MlnMac *mac, GError **error);
char *mln_mac_to_string(const MlnMac *mac);
