/* Preloaded into a process, it makes /emulated-hidraw/PORT a hidraw node whose reports are datagrams to that port. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <linux/hidraw.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int connectTo(int port) {
  struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
  connect(fd, (struct sockaddr *)&address, sizeof address);
  return fd;
}

/* The first datagram is empty, and tells the emulator where to send its input reports. */
static int openAs(const char *function, const char *path, int flags, va_list rest) {
  int port;
  if (sscanf(path, "/emulated-hidraw/%d", &port) != 1)
    return ((int (*)(const char *, int, ...))dlsym(RTLD_NEXT, function))(path, flags, va_arg(rest, int));
  int fd = connectTo(port);
  send(fd, "", 0, 0);
  return fd;
}

int open(const char *path, int flags, ...) { va_list rest; va_start(rest, flags); return openAs("open", path, flags, rest); }
int open64(const char *path, int flags, ...) { va_list rest; va_start(rest, flags); return openAs("open64", path, flags, rest); }

/* A request is 255, which is no report's id, then the ioctl's number and its data. */
static int ask(int fd, int number, const void *data, int length, void *answer, int room) {
  struct sockaddr_in peer;
  socklen_t size = sizeof peer;
  unsigned char request[4098] = {255, number};
  if (getpeername(fd, (struct sockaddr *)&peer, &size) < 0) return -1;
  int line = connectTo(ntohs(peer.sin_port));
  memcpy(request + 2, data, length);
  send(line, request, length + 2, 0);
  int received = recv(line, answer, room, 0);
  close(line);
  return received;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *data = va_arg(rest, void *);
  if (_IOC_TYPE(request) != 'H') return ((int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl"))(fd, request, data);
  if (request != HIDIOCGRDESCSIZE && request != HIDIOCGRDESC)
    return ask(fd, _IOC_NR(request), data, _IOC_SIZE(request), data, _IOC_SIZE(request));
  struct hidraw_report_descriptor descriptor;
  descriptor.size = ask(fd, _IOC_NR(HIDIOCGRDESC), "", 0, descriptor.value, sizeof descriptor.value);
  memcpy(data, &descriptor, request == HIDIOCGRDESC ? sizeof descriptor : sizeof descriptor.size);
  return 0;
}
