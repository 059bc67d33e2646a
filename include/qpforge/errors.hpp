#pragma once

#include <stdexcept>

namespace qpforge {

/// The base of every error that qpforge raises. what() names the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A bad recipe, argument or input file.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A failed read or write, or too little disk or memory.
class ResourceError : public Error {
 public:
  using Error::Error;
};

/// A file that was just written did not pass verification, or solve() found the problem too close to call.
class CheckFailed : public Error {
 public:
  using Error::Error;
};

/// Generation was asked to stop, and can be resumed.
class Interrupted : public Error {
 public:
  using Error::Error;
};

}  // namespace qpforge
