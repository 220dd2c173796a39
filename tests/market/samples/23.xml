<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<bids_offers username="YYYY01@YYYY" valid="true">
  <processing_statistics invalid="0" received="1" time_ms="22604" time_stamp="Mon Nov 06 16:38:12 PST 2006" transaction_id="KQABGbn0" valid="1" />
  <market_submit application_type="DAM" delivery_date="2006-12-01" mode="NORMAL" participant_name="YYYY" process="true" trading_date="2006-12-01" user_name="YYYY01" valid="true" standing_conversion="false">
    <sem_settlement_reallocation standing_flag="false" valid="true" version_no="1.0" credited_participant_name="ASKP.COM" reallocation_type="ENERGY_PAYMENT">
      <messages>
        <information>Successfully processed the SEM Settlement Reallocation.</information>
      </messages>
      <identifier external_id="EXT_ID1" />
      <reallocation_detail end_hr="18" end_int="2" start_hr="18" start_int="2" agreement_name="TEXT_AGREEMENT" monetary_value="2031.21" />
    </sem_settlement_reallocation>
  </market_submit>
</bids_offers>
