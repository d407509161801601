/* The least that any program must do for the "lan" job: connect to each line, make four exchanges,
 * and end. It takes mullionctl's arguments, and links nothing but the C library. */

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define EXCHANGES 4
#define DESCRIPTORS_MAX 1024

static void
ask(int fd)
{
  static const unsigned char read_power[] = {0xA6, 0x01, 0, 0, 0, 0x03, 0x01, 0x19, 0xBC};

  if (write(fd, read_power, sizeof read_power) < 0)
    exit(EXIT_FAILURE);
}

/* @where is HOST:PORT. */
static int
open_line(char *where)
{
  char *colon = strchr(where, ':');
  struct sockaddr_in address = {.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)strtoul(colon + 1, NULL, 10))};
  int fd = socket(AF_INET, SOCK_STREAM, 0);

  *colon = '\0';
  inet_pton(AF_INET, where, &address.sin_addr);
  if (fd < 0 || fd >= DESCRIPTORS_MAX ||
      connect(fd, (struct sockaddr *)&address, sizeof address) != 0)
    exit(EXIT_FAILURE);
  return fd;
}

int
main(int argc, char **argv)
{
  static unsigned answers[DESCRIPTORS_MAX];
  int poller = epoll_create1(0);
  unsigned left = 0;

  for (int i = 1; i < argc; i++) {
    char *at = strchr(argv[i], '@');
    if (!at)
      continue;

    int fd = open_line(at + 1);
    epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.fd = fd}});
    ask(fd);
    left++;
  }
  for (struct epoll_event event; left > 0 && epoll_wait(poller, &event, 1, -1) == 1;) {
    char reply[64];

    if (read(event.data.fd, reply, sizeof reply) <= 0)
      return EXIT_FAILURE;
    if (++answers[event.data.fd] < EXCHANGES)
      ask(event.data.fd);
    else
      left--;
  }
  return EXIT_SUCCESS;
}
