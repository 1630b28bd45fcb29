#pragma once

#include <new>
#include <string_view>

#include "base/error.hpp"
#include "base/workload.hpp"

namespace courant {

/// What to tell the user. It allocates nothing, and lives as long as `failure`.
inline const char* memory_message(const std::bad_alloc& failure) {
  const bool is_explained = dynamic_cast<const OutOfMemory*>(&failure) != nullptr;
  return is_explained ? failure.what() : "out of memory; use fewer cells or more nodes";
}

inline bool is_out_of_memory(const Error& error) {
  return error.status() == ExitStatus::bad_input &&
         std::string_view(error.what()).find("out of memory") != std::string_view::npos;
}

}  // namespace courant
