#pragma once

#include <telsim/spec/allowance.hpp>
#include <telsim/spec/reader.hpp>
#include <telsim/spec/tree.hpp>

namespace telsim::detail {

/// One change to a spec: a dotted name, and the value to put there.
struct Setting {
  TreePtr name;
  TreePtr value;
};

/// Turns files into documents: one mapping of sections, with the includes merged in.
class DocumentLoader {
 public:
  DocumentLoader(const SpecRequest& request, std::vector<SourceFile>& files, Allowances& allowances)
      : request_{request}, files_{files}, diagnostics_{allowances.diagnostics}, allowances_{allowances} {}

  /// `named_by` is the value that gave the path, or null for the first spec. Null if it cannot be read.
  TreePtr load(const std::string& path, const Tree* named_by);
  /// The same for a spec that is written within another.
  TreePtr load_in_place(const Tree& spec);

  /// Those of the request.
  std::vector<Setting> settings();
  /// A path that a spec gives, from the file that it stands in.
  std::string path_from(const Tree& value) const;
  /// The same for a file that is opened as it stands, at any later time.
  std::string data_path_from(const Tree& value) const;

 private:
  struct Merge;

  TreePtr parse_file(const std::string& path, const Tree* named_by);
  void merge_file(const std::string& path, const Tree* named_by, Merge& merge);
  void merge_spec(const Tree& spec, const std::string& identity, Merge& merge);
  static TreePtr document_of(Merge& merge, int file);
  void merge_section(const Tree::Entry& section, Merge& merge);

  const SpecRequest& request_;
  std::vector<SourceFile>& files_;
  Diagnostics& diagnostics_;
  Allowances& allowances_;
  std::map<std::string, TreePtr> parsed_;
};

/// The document with a setting made. A name that leads nowhere is an error.
TreePtr apply_setting(const TreePtr& document, const Setting& setting, Diagnostics& diagnostics);

const std::vector<std::string>& section_names();

}  // namespace telsim::detail
