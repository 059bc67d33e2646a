#include "store/attribute_owner.hpp"

#include <fmt/format.h>

#include <cmath>

#include "store/number_type.hpp"

namespace qpforge::detail::store::hdf5 {

AttributeOwner::AttributeOwner(hid_t file, std::string path)
    : path_(std::move(path)),
      object_(check_call<InputError>(H5Oopen(file, path_.c_str(), H5P_DEFAULT), "cannot open " + path_)) {}

std::string AttributeOwner::describe(const char* name) const {
  return fmt::format("the attribute '{}' of {}", name, path_);
}

void AttributeOwner::store(const char* name, hid_t stored_type, hid_t memory_type, hsize_t count,
                           const void* values) const {
  const std::string failure = "cannot write " + describe(name);
  Handle attribute;
  if (check_call(H5Aexists(object_, name), failure) > 0) {
    attribute = Handle(check_call(H5Aopen(object_, name, H5P_DEFAULT), failure));
    if (H5Tequal(Handle(H5Aget_type(attribute)), stored_type) <= 0) {
      attribute.close(failure);
      check_call(H5Adelete(object_, name), failure);
    }
  }
  if (!attribute.is_open()) {
    const Handle space(check_call(count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &count, nullptr), failure));
    attribute = Handle(check_call(H5Acreate2(object_, name, stored_type, space, H5P_DEFAULT, H5P_DEFAULT), failure));
  }
  check_call(H5Awrite(attribute, memory_type, values), failure);
}

void AttributeOwner::write(const char* name, const std::string& value) const {
  const Handle type(H5Tcopy(H5T_C_S1));
  check_call(H5Tset_size(type, value.size() + 1), "cannot write " + describe(name));
  store(name, type, type, 1, value.c_str());
}

void AttributeOwner::write(const char* name, double value) const {
  store(name, H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, 1, &value);
}

void AttributeOwner::write(const char* name, bool value) const { write(name, Index{value ? 1 : 0}); }

void AttributeOwner::write(const char* name, Index value) const {
  store(name, H5T_STD_I64LE, H5T_NATIVE_INT64, 1, &value);
}

void AttributeOwner::write(const char* name, std::uint64_t value) const {
  store(name, H5T_STD_U64LE, H5T_NATIVE_UINT64, 1, &value);
}

void AttributeOwner::write(const char* name, const Shape& value) const {
  store(name, H5T_STD_I64LE, H5T_NATIVE_INT64, value.size(), value.data());
}

Handle AttributeOwner::open(const char* name, hssize_t count) const {
  const std::string failure = "cannot read " + describe(name);
  if (check_call<InputError>(H5Aexists(object_, name), failure) == 0) return {};
  Handle attribute(check_call<InputError>(H5Aopen(object_, name, H5P_DEFAULT), failure));
  const hssize_t found = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
  if (found != count) throw InputError(fmt::format("{} holds {} values, not {}", describe(name), found, count));
  return attribute;
}

bool AttributeOwner::read_numbers(const char* name, hid_t memory_type, hssize_t count, void* values) const {
  const Handle attribute = open(name, count);
  if (!attribute.is_open()) return false;
  Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) == H5T_ENUM) type = Handle(H5Tget_super(type));  // h5py stores a bool as an enum.
  if (!is_integer(type) && !is_real(type)) throw InputError(describe(name) + " is not a number");
  check_call<InputError>(H5Aread(attribute, memory_type, values), "cannot read " + describe(name));
  return true;
}

bool AttributeOwner::read(const char* name, std::string& value) const {
  const Handle attribute = open(name, 1);
  if (!attribute.is_open()) return false;
  const std::string failure = "cannot read " + describe(name);
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) throw InputError(describe(name) + " is not a string");
  if (H5Tis_variable_str(type) > 0) {
    char* text = nullptr;
    check_call<InputError>(H5Aread(attribute, type, static_cast<void*>(&text)), failure);
    value = text != nullptr ? text : "";
    H5free_memory(text);
    return true;
  }
  constexpr std::size_t longest = 1 << 20;
  if (H5Tget_size(type) > longest) throw InputError(describe(name) + " is absurdly long");
  std::string text(H5Tget_size(type), '\0');
  check_call<InputError>(H5Aread(attribute, type, text.data()), failure);
  value = text.substr(0, text.find('\0'));
  if (H5Tget_strpad(type) == H5T_STR_SPACEPAD) value.erase(value.find_last_not_of(' ') + 1);
  return true;
}

bool AttributeOwner::read(const char* name, double& value) const {
  return read_numbers(name, H5T_NATIVE_DOUBLE, 1, &value);
}

bool AttributeOwner::read(const char* name, bool& value) const {
  double number = 0;
  if (!read(name, number)) return false;
  if (number != 0 && number != 1) throw InputError(fmt::format("{} is {}, not 0 or 1", describe(name), number));
  value = number == 1;
  return true;
}

bool AttributeOwner::read(const char* name, Index& value) const {
  double number = 0;
  if (!read(name, number)) return false;
  if (!(number >= 0 && number < 0x1p60) || number != std::floor(number)) {
    throw InputError(fmt::format("{} is {}, which is not a count", describe(name), number));
  }
  return read_numbers(name, H5T_NATIVE_INT64, 1, &value);
}

bool AttributeOwner::read(const char* name, std::uint64_t& value) const {
  return read_numbers(name, H5T_NATIVE_UINT64, 1, &value);
}

bool AttributeOwner::read(const char* name, Shape& value) const {
  return read_numbers(name, H5T_NATIVE_INT64, std::ssize(value), value.data());
}

}  // namespace qpforge::detail::store::hdf5
