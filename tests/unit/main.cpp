#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <iostream>

#include "common/base/data_folder.h"
#include "tests/unit/checkout.h"

// The arguments are the build folder, which has the models, and the checkout.
int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  strata::set_data_folder(argc > 1 ? argv[1] : ".");
  strata::checkout = argc > 2 ? argv[2] : "..";
  std::cout << "CPU targets:";
  for (const int64_t target : hwy::SupportedAndGeneratedTargets())
    std::cout << ' ' << hwy::TargetName(target);
  std::cout << '\n';
  return RUN_ALL_TESTS();
}
