#ifndef SPILLWAY_CONNECTION_H
#define SPILLWAY_CONNECTION_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <sys/types.h>
#include <vector>

namespace spillway {

/// The way to Spillway: the server at `SocketPath`, started on demand, or without a path a child process of our own.
class Connection {
public:
  Connection(std::vector<std::string> Command, std::string SocketPath)
      : Command(std::move(Command)), SocketPath(std::move(SocketPath)) {}
  Connection(const Connection &) = delete;
  Connection &operator=(const Connection &) = delete;
  ~Connection() { close(); }

  llvm::Expected<std::vector<int32_t>> exchange(llvm::ArrayRef<int32_t> Request);
  void close();

private:
  llvm::Error open();
  llvm::Error startChild();
  llvm::Error startServer();
  bool connectToServer();
  llvm::Expected<pid_t> spawn(llvm::ArrayRef<std::string> Arguments, int Stdio);

  std::vector<std::string> Command;
  std::string SocketPath;
  int Socket = -1;
  pid_t Child = 0;
};

} // namespace spillway

#endif
